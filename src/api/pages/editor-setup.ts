// What the editor's script is told.

/** A control of a form, for one key of a YAML mapping. An empty one removes its key, unless it `isNeeded`. */
export type FormField = { key: string; label: string; hint?: string } & (
  | { kind: 'line' | 'text'; isNeeded?: boolean }
  | { kind: 'flag'; usual?: boolean }
  /** A flag that only one of a list's rows has. */
  | { kind: 'the one' }
  /** A list of texts. With `mayBeOne`, a single one stands without a list. */
  | { kind: 'lines'; mayBeOne?: boolean }
  /** A list of mappings, or with `named` a mapping of them. `label` names one. */
  | { kind: 'rows' | 'named'; fields: FormField[]; fresh: Record<string, string> }
);

/** How one type of question is written in the editor. */
export interface QuestionForm {
  name: string;
  fields: FormField[];
  /** The YAML that a new one begins with. */
  starter: string;
}

/** A question, or `quiz.yml`, in one language. */
export interface Texts {
  yaml: string;
  script: string;
  title: string;
  subject: string;
}

export interface Edition extends Texts {
  language: string | null;
  /** Its folder, which is empty or ends in a slash. */
  folder: string;
  yamlPath: string;
  scriptPath: string;
}

export interface EditorSetup {
  /** The exam, in the admin API and in the console. */
  api: string;
  pages: string;
  version: number;
  editions: Edition[];
  /** By the `type` in lower case. That of `quiz.yml` has the empty one. */
  forms: Record<string, FormField[]>;
  /** Undefined for `quiz.yml`. */
  question?: {
    /** Empty for a new one. */
    file: string;
    score: string;
    penalty: string;
    isPooled: boolean;
    places: { label: string; after: string | null; section?: number }[];
    /** The paths of all the quiz's files, in lower case. */
    taken: string[];
  };
}
