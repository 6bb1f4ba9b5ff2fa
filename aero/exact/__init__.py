"""What the strip, section and rectangle theories share: Legendre fits of the shapes, and supersonic delay kernels."""
