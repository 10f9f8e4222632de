/** What the console's script is told of a form. */
export interface FormSetup {
  method: string;
  isJson: boolean;
  /** Asked before it is sent. */
  confirms?: string;
  /** After a success, in place of a reload. `{name}` stands for a field of the answer. */
  goesTo?: string;
  /** After a success, in place of a reload: fields of the answer to show, with their captions. */
  reveals?: Record<string, string>;
  /** Announced after a success. */
  says?: string;
}
