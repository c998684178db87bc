"""Finding, checking and running ONNX models."""
