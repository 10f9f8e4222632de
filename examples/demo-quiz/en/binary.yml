type: Matching
text: Match each binary number with its decimal value.
partial_answer: true
labels: [Binary, Decimal]
left: ['`$a_bits`', '`$b_bits`', '`$c_bits`', '`$d_bits`']
right: [$a, $b, $c, $d]
