"""The inner loops, in Cython. They take machine integers and buffers, never Sage objects."""
