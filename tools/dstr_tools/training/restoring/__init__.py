"""Train the filter behind `enhance=True`. Only this package needs PyTorch."""
