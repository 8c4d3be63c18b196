"""Systems whose failures stay hidden until a periodic test."""
