import type { VNode } from 'preact';
import type { EditorSetup, Texts } from '../../editor-setup.ts';
import { TextControl } from './controls.tsx';
import { freeName, type Image, type Work } from './work.ts';

interface Props {
  question: Required<EditorSetup>['question'];
  work: Work;
  texts: Texts;
  onTexts: (texts: Partial<Texts>) => void;
  onWork: (work: Partial<Work>) => void;
}

/** What `quiz.yml` says of the question. */
export function Entry({ question, work, texts, onTexts, onWork }: Props): VNode {
  const ofPool = question.isPooled ? 'Of every question in its pool. ' : '';
  return (
    <div class="entry">
      <TextControl label="Title" value={texts.title} onChange={(title) => onTexts({ title })} />
      <TextControl
        label="Subject"
        value={texts.subject}
        onChange={(subject) => onTexts({ subject })}
      />
      <TextControl
        label="Points"
        hint={`${ofPool}The exam’s total follows.`}
        value={work.score}
        onChange={(score) => onWork({ score })}
      />
      <TextControl
        label="Penalty"
        hint={`${ofPool}Such as 1 or 25%.`}
        value={work.penalty}
        onChange={(penalty) => onWork({ penalty })}
      />
      <label class="field">
        Place
        <select
          value={work.place}
          onChange={({ currentTarget }) => onWork({ place: Number(currentTarget.value) })}
        >
          <option value={-1}>{question.file === '' ? 'Last' : 'Where it is'}</option>
          {question.places.map(({ label }, place) => (
            <option value={place}>{label}</option>
          ))}
        </select>
      </label>
    </div>
  );
}

export function ImagePicker({
  taken,
  onImage,
}: {
  taken: string[];
  onImage: (image: Image, description: string) => void;
}): VNode {
  function read(input: HTMLInputElement): void {
    const file = input.files?.[0];
    const [, stem = '', extension] =
      /^(.*)(\.(?:png|jpe?g|gif|webp|svg))$/i.exec(file?.name ?? '') ?? [];
    input.setCustomValidity(
      file && !extension ? 'An image must be a PNG, JPEG, GIF, WebP or SVG file.' : '',
    );
    if (!input.reportValidity() || !file || !extension) return;
    const reader = new FileReader();
    reader.onload = (): void =>
      onImage(
        { name: freeName(stem, extension.toLowerCase(), taken), url: reader.result as string },
        stem.replace(/[^\p{L}\p{N}]+/gu, ' '),
      );
    reader.readAsDataURL(file);
    input.value = '';
  }
  return (
    <label class="field">
      Add an image
      <input
        type="file"
        accept=".png,.jpg,.jpeg,.gif,.webp,.svg"
        onChange={({ currentTarget }) => read(currentTarget)}
      />
      <span class="quiet">
        It goes at the end of the text. Describe it between the square brackets.
      </span>
    </label>
  );
}
