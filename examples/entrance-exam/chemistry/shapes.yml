type: Matching
text: Give each molecule its shape.
partial_answer: true
labels: [Molecule, Shape]
left: [CO<sub>2</sub>, H<sub>2</sub>O, NH<sub>3</sub>, CH<sub>4</sub>]
right: [Linear, Bent, Pyramidal, Tetrahedral]
distractors: [Square planar]
