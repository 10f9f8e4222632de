title: Números y código
statement: |
  Un breve recorrido por los seis tipos de pregunta. Cada estudiante recibe otros números y ve las
  opciones en otro orden. La última pregunta la corrige el profesorado.

questions:
  - { title: Una derivada, file: derivative, score: 15, subject: Cálculo }
  - { title: Primos, file: primes, score: 15, subject: Aritmética }
  - { title: Una hipotenusa, file: hypotenuse, score: 15, subject: Geometría }
  - { title: Un bucle, file: loop, score: 15, subject: Programación }
  - { title: Fracciones, file: fractions, score: 15, subject: Aritmética }
  - { title: Números binarios, file: binary, score: 15, subject: Programación }
  - { title: Con tus palabras, file: explain, score: 10, subject: Aritmética }
