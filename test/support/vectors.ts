// Signatures that were computed with Python's standard library.
export const SECRET = 's3cret-for-vectors';

export const LAUNCH = {
  email: "o'neil+exam@example.org",
  first_name: 'Zoë Ann (Jr)~*!',
  institute_attempt_id: '2026/term 1|42',
  key: 'pk_vectors',
  time: '1797746400',
};

export const LAUNCH_HMACS = {
  'python-quote': '03c170c6e0e4df8b1e26191461279509b394ede91742cba3104cf176be22d383',
  rfc3986: '20732d1e5361ffb04773a5b7bced1efe23454977457590be40338e697cc5e966',
  'python-quote-plus': '13bce08e3bc05cbfe4fd7c952b3e7b938ef2d9c3912fca7919144afeb0fc7d00',
  'php-urlencode': 'd7ac7d01b68c446faa840fab6ec69d9079b4441aa7006a634bf80c812d1b4b4b',
  javascript: '2cbd29afbe23d1f0929b1da8fe8ff3d2b00b0194fbf85ca1d54c9f9d6fa662fa',
  java: '20681f55f521154440fbda8aba77e4f4bc88fa3683177e862af025fb45a36bae',
};

export const RESULT = {
  ...LAUNCH,
  hmac: LAUNCH_HMACS.rfc3986,
  attempt_id: '17',
  exam_id: '3',
  total_count: '10',
  correct_count: '7',
  incorrect_count: '2',
  unanswered_count: '1',
  score: '66.67',
  max_score: '100.00',
  percentage: '66.67',
  rank: '',
  max_rank: '1',
  status: 'completed',
  revision: '1',
  signed_at: '1797747000',
};

export const RESULT_HMAC = '6460f0dcbf30a2464b4a27e097030da8353241e3326baa2041396a154db7044f';

const { max_rank, max_score, percentage, rank, revision, score, ...untouched } = RESULT;

/** The same values in the same order, and so the same signature, but `score` now holds `max_score`. */
export const RENAMED_RESULT = {
  ...untouched,
  ...{ revision: max_rank, score: max_score, sd: percentage, se: rank, sf: revision, sg: score },
  result_hmac: RESULT_HMAC,
};

// The strict ones were computed with `openssl dgst`.
export const STRICT_LAUNCH = {
  ...LAUNCH,
  exam_id: '3',
  surl: 'https://school.example/result?term=1&a=b',
};

export const STRICT_LAUNCH_HMAC =
  '65136646358b347968f98e70bde68f9aa51728a8dcc45a7127c909c5eaa0e342';

export const STRICT_RESULT = {
  ...RESULT,
  result_hmac: '41ea4ed8106da5754cf726a3d8dc49a76bf1f8b6731d2044159ca74788b90190',
};

const { correct_count, attempt_id, ...unmerged } = STRICT_RESULT;

/** What a student could make of the signatures that they have seen. */
export const STRICT_FORGERIES = [
  { ...STRICT_RESULT, score: '100.00' },
  { ...RENAMED_RESULT, result_hmac: STRICT_RESULT.result_hmac },
  { ...unmerged, [`attempt_id=${attempt_id}&correct_count`]: correct_count },
  { ...STRICT_LAUNCH, result_hmac: STRICT_LAUNCH_HMAC },
  { ...RESULT, result_hmac: RESULT_HMAC },
];
