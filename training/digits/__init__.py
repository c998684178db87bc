"""Makes the model that reads shirt numbers, from pictures that it draws itself. See docs/jerseys.md."""
