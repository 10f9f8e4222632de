title: Entrance exam, practice paper
statement: |
  A right answer earns **4** points and a wrong one costs **1**, unless a question says otherwise.
  A question that you leave alone costs nothing.
total: 40
penalty: 25%
sections:
  - title: Physics
    statement: Take ·g = 10\,\mathrm{m/s^2}·.
    questions:
      - { title: A lift, file: physics/lift, score: 4 }
      - title: Optics
        pick: 1
        from: [physics/lens, physics/mirror]
        score: 4
      - { title: A thrown ball, file: physics/ball, score: 4, penalty: 2 }

  - title: Chemistry
    questions:
      - { title: An unknown metal, file: chemistry/metal }
      - { title: The gas, file: chemistry/gas, score: 4 }
      - { title: Moles, file: chemistry/moles, score: 4 }
      - { title: Shapes, file: chemistry/shapes, score: 4, penalty: 0 }

  - title: Mathematics
    shuffle: true
    questions:
      - { title: A derivative, file: maths/derivative, score: 4, penalty: 0 }
      - { title: Roots, file: maths/roots, score: 4 }

  - title: Mathematics, your choice
    answer_any: 2
    questions:
      - { title: A series, file: maths/series, score: 4 }
      - { title: Handshakes, file: maths/handshakes, score: 4 }
      - { title: A determinant, file: maths/determinant, score: 4 }
