# Too strict: "rhomb" is as good.
type: FillIn
text: Name the shape.
context: A quadrilateral whose four sides are equal is a SHAPE
items:
  SHAPE:
    correct: rhombus
