"""Job records, queues, stored files and results: what the API and the workers share."""
