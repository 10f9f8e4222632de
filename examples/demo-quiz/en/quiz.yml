title: Numbers and code
statement: |
  A short tour of the six question types. Every student gets other numbers, and sees the choices
  in another order. The last question is marked by a teacher.

questions:
  - { title: A derivative, file: derivative, score: 15, subject: Calculus }
  - { title: Primes, file: primes, score: 15, subject: Arithmetic }
  - { title: A hypotenuse, file: hypotenuse, score: 15, subject: Geometry }
  - { title: A loop, file: loop, score: 15, subject: Programming }
  - { title: Fractions, file: fractions, score: 15, subject: Arithmetic }
  - { title: Binary numbers, file: binary, score: 15, subject: Programming }
  - { title: In your own words, file: explain, score: 10, subject: Arithmetic }
