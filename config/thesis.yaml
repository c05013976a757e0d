# The method of Umans, "Model-based pre-impact fall detection" (MSc thesis, TU Delft).
/**:
  ros__parameters:
    format_version: 1
    orientation:
      method: oscillator
    velocity:
      method: spring_leg
    detector:
      method: triangle
