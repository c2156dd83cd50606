"""The kernels' front end, an emitter for each target, and the device's copy of the drivers."""
