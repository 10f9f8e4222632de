// One question, "The capital of Peru?" with the key Lima, as each system would export it.

const moodleChoice = `<question type="multichoice">
  <name><text>Peru</text></name>
  <questiontext format="html"><text><![CDATA[<p>The capital of Perú?</p>]]></text></questiontext>
  <defaultgrade>1</defaultgrade><single>true</single>
  <answer fraction="100"><text>Lima</text></answer>
  <answer fraction="0"><text>Quito</text></answer>
</question>`;

const moodleMap = `<question type="ddmarker"><name><text>On a &lt;b&gt;map</text></name></question>`;

export const MOODLE = `<?xml version="1.0" encoding="UTF-8"?>\n<quiz>${moodleChoice}</quiz>`;
export const MOODLE_WITH_A_LOSS = `<quiz>${moodleMap}${moodleChoice}</quiz>`;
export const GIFT = '::Peru:: The capital of Perú? {=Lima ~Quito}\n';
export const AIKEN = 'The capital of Perú?\nA. Lima\nB. Quito\nANSWER: A\n';
export const SHEET = 'Question,Option A,Option B,Key\nThe capital of Perú?,Lima,Quito,A\n';

export const qti = (
  title: string,
) => `<questestinterop><assessment ident="${title}" title="${title}">
<section ident="root_section"><item ident="peru" title="Peru">
  <itemmetadata><qtimetadata>
    <qtimetadatafield><fieldlabel>question_type</fieldlabel><fieldentry>multiple_choice_question</fieldentry></qtimetadatafield>
    <qtimetadatafield><fieldlabel>points_possible</fieldlabel><fieldentry>1</fieldentry></qtimetadatafield>
  </qtimetadata></itemmetadata>
  <presentation>
    <material><mattext texttype="text/plain">The capital of Perú?</mattext></material>
    <response_lid ident="response1" rcardinality="Single"><render_choice>
      <response_label ident="1"><material><mattext>Lima</mattext></material></response_label>
      <response_label ident="2"><material><mattext>Quito</mattext></material></response_label>
    </render_choice></response_lid>
  </presentation>
  <resprocessing><respcondition continue="No">
    <conditionvar><varequal respident="response1">1</varequal></conditionvar>
    <setvar action="Set" varname="SCORE">100</setvar>
  </respcondition></resprocessing>
</item></section></assessment></questestinterop>`;
