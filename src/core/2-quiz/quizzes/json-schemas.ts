import { z } from 'zod';
import { Definition } from '../types/index.ts';
import { Outline } from './outline.ts';

const SOURCES = {
  quiz: { schema: Outline, title: 'A quiz: quiz.yml' },
  question: { schema: Definition, title: 'A question of a quiz' },
};

export type SchemaName = keyof typeof SOURCES;

/** A JSON Schema for editors, which flags the unknown keys that loading only warns of. */
export function jsonSchemaOf(name: SchemaName): object {
  const { schema, title } = SOURCES[name];
  const generated = z.toJSONSchema(schema, {
    io: 'input',
    target: 'draft-7',
    override({ jsonSchema }) {
      if (jsonSchema.properties) jsonSchema.additionalProperties = false;
    },
  });
  return { title, ...generated };
}
