"""Cheap tests on every frame that decide when, where and at what scale the detector runs."""
