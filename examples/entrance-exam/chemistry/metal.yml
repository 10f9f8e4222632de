type: Text
text: |
  A grey metal is dropped into dilute hydrochloric acid. It dissolves as M<sup>2+</sup> ions, and gives
  off a gas that burns with a squeaky pop. The next two questions are about this experiment.
