type: Matching
text: Empareja cada número binario con su valor decimal.
partial_answer: true
labels: [Binario, Decimal]
left: ['`$a_bits`', '`$b_bits`', '`$c_bits`', '`$d_bits`']
right: [$a, $b, $c, $d]
