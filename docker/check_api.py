"""The API image's health check: exits with 0 if the API in this container answers."""

import os
import sys
from http.client import HTTPConnection

if __name__ == "__main__":
    connection = HTTPConnection("127.0.0.1", int(os.environ["MANYWALKS_PORT"]), timeout=4)
    try:
        connection.request("GET", "/healthz")
        status = connection.getresponse().status
    except OSError as error:
        sys.exit(f"The API does not answer: {error}")
    sys.exit(0 if status == 200 else f"The API answers {status}.")
