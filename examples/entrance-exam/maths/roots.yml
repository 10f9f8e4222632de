type: SingleChoice
text: What is the sum of the roots of ·x^2 - $total x + $product·?
choices:
  - { text: ·$total·, correct: true }
  - { text: ·-$total·, hint: Mind the sign of the middle term. }
  - { text: ·$product·, hint: That is their product. }
  - { text: ·$gap· }
feedback: The roots are $p and $q.
