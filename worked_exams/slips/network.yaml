# The model behind the third slip.
problems:
  - id: 3
    system:
      cuts: [[1, 2, 3], [1, 2, 8], [2, 3, 6], [2, 6, 8], [6, 7, 8], [1, 4, 7, 8], [3, 5, 6, 7], [1, 3, 4, 5, 7]]
      failure_probability: q
