"""What walks before the first kept draw: pilots, the choice of a schedule, and the volume."""
