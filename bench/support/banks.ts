// Banks of any size in each format that can be imported. No two questions have the same text.

interface Question {
  name: string;
  text: string;
  options: string[];
  feedback: string;
  isTyped: boolean;
}

/** One in five asks for a number. The others are choices, whose first option is right. */
function questionsOf(count: number): Question[] {
  return Array.from({ length: count }, (_, index) => ({
    name: `Trolley ${index}`,
    text: `A trolley of ${index + 2} kg starts from rest on a level track. A steady force makes it gain \\(a = 3\\) metres a second in each second. Leaving friction aside, how large is that force?`,
    options: [3, 4, 6, 9].map((factor) => `${factor * (index + 2)}`),
    feedback: `Multiply the mass of ${index + 2} kg by the acceleration.`,
    isTyped: index % 5 === 0,
  }));
}

const html = (text: string): string =>
  `<p dir="ltr" style="text-align: left;">${text.replace('from rest', '<strong>from rest</strong>')}<br></p>`;

function moodle({ name, text, options, feedback, isTyped }: Question): string {
  const field = (content: string): string => `<text><![CDATA[${html(content)}]]></text>`;
  const answers = isTyped
    ? `<answer fraction="100"><text>${options[0]}</text><tolerance>0.5</tolerance></answer>`
    : options
        .map(
          (option, index) =>
            `<answer fraction="${index === 0 ? 100 : 0}" format="html">${field(`${option} newtons`)}<feedback format="html"><text></text></feedback></answer>`,
        )
        .join('\n');
  return `<question type="${isTyped ? 'numerical' : 'multichoice'}"><name><text>${name}</text></name>
    <questiontext format="html">${field(text)}</questiontext>
    <generalfeedback format="html">${field(feedback)}</generalfeedback>
    <defaultgrade>1.0000000</defaultgrade><penalty>0.3333333</penalty><hidden>0</hidden>
    <single>true</single><shuffleanswers>true</shuffleanswers><answernumbering>abc</answernumbering>
    ${answers}</question>`;
}

function qti({ name, text, options, feedback, isTyped }: Question, index: number): string {
  const material = (content: string): string =>
    `<material><mattext texttype="text/html">${html(content).replaceAll('<', '&lt;').replaceAll('>', '&gt;')}</mattext></material>`;
  const fields = Object.entries({
    question_type: isTyped ? 'numerical_question' : 'multiple_choice_question',
    points_possible: '1.0',
  }).map(
    ([label, entry]) =>
      `<qtimetadatafield><fieldlabel>${label}</fieldlabel><fieldentry>${entry}</fieldentry></qtimetadatafield>`,
  );
  const labels = options.map(
    (option) =>
      `<response_label ident="${option}">${material(`${option} newtons`)}</response_label>`,
  );
  const response = isTyped
    ? '<response_str ident="response1"><render_fib fibtype="Decimal"/></response_str>'
    : `<response_lid ident="response1" rcardinality="Single"><render_choice>${labels.join('\n')}</render_choice></response_lid>`;
  return `<item ident="item${index}" title="${name}">
    <itemmetadata><qtimetadata>${fields.join('\n')}</qtimetadata></itemmetadata>
    <presentation>${material(text)}${response}</presentation>
    <resprocessing><outcomes><decvar maxvalue="100" minvalue="0" varname="SCORE" vartype="Decimal"/></outcomes>
      <respcondition continue="Yes"><conditionvar><other/></conditionvar><displayfeedback feedbacktype="Response" linkrefid="general_fb"/></respcondition>
      <respcondition continue="No"><conditionvar><varequal respident="response1">${options[0]}</varequal></conditionvar><setvar action="Set" varname="SCORE">100</setvar></respcondition>
    </resprocessing>
    <itemfeedback ident="general_fb"><flow_mat>${material(feedback)}</flow_mat></itemfeedback></item>`;
}

function gift({ name, text, options, feedback, isTyped }: Question): string {
  const answers = isTyped ? `#${options[0]}:0.5` : `=${options.join('\n~')}`;
  return `::${name}::[html]${html(text).replace(/[\\=:]/g, '\\$&')}{\n${answers}\n####${feedback}\n}\n`;
}

function aiken({ text, options }: Question): string {
  return `${text}\n${options.map((option, index) => `${'ABCD'.charAt(index)}. ${option}\n`).join('')}ANSWER: A\n`;
}

function row({ text, options, feedback }: Question): string {
  return `"${text}",${options.join()},A,4,1,${feedback}`;
}

const all = (count: number, write: (question: Question, index: number) => string): string =>
  questionsOf(count).map(write).join('\n');

export const BANKS: Record<string, (count: number) => string> = {
  'Moodle XML': (count) => `<quiz>${all(count, moodle)}</quiz>`,
  'QTI 1.2': (count) =>
    `<questestinterop><assessment ident="a" title="Forces"><section ident="root_section">${all(count, qti)}</section></assessment></questestinterop>`,
  GIFT: (count) => all(count, gift),
  Aiken: (count) => all(count, aiken),
  CSV: (count) => `Question,A,B,C,D,Key,Marks,Penalty,Explanation\n${all(count, row)}`,
};
