import json
import sys

from app.main import create_app
from schemas.settings import Settings

# The defaults alone, so that the document is the same whatever MANYWALKS_* variables are set.
document = create_app(Settings.model_construct()).openapi()
sys.stdout.buffer.write(json.dumps(document, indent=2, ensure_ascii=False).encode() + b"\n")
