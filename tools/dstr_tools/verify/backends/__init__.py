"""The places where `udstr` and its kernels run, and how a difference is traced to a kernel."""
