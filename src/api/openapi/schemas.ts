import { z } from 'zod';

export type Schema = z.core.JSONSchema.BaseSchema;

/** Turns zod's schemas into those of one OpenAPI document, and gathers the named ones. */
export class SchemaCollection {
  readonly named: Record<string, Schema> = {};

  /**
   * Replies too are described as zod would read them. That leaves each object open, so a program
   * that validates goes on working when a release adds a field.
   */
  add(schema: z.ZodType): Schema {
    // Inside a wrapper, a named schema becomes a reference even at the top.
    const converted = z.toJSONSchema(z.object({ schema }), {
      io: 'input',
      unrepresentable: 'any',
      override: ({ zodSchema, jsonSchema }) => {
        delete jsonSchema.id;
        if (jsonSchema.minimum === Number.MIN_SAFE_INTEGER) delete jsonSchema.minimum;
        if (jsonSchema.maximum === Number.MAX_SAFE_INTEGER) delete jsonSchema.maximum;
        // An object that is read as a Map.
        if (zodSchema instanceof z.ZodMap && zodSchema.valueType instanceof z.ZodType)
          jsonSchema.additionalProperties = this.add(zodSchema.valueType);
      },
    });
    const { properties, $defs } = JSON.parse(
      JSON.stringify(converted).replaceAll('"#/$defs/', '"#/components/schemas/'),
    ) as { properties: { schema: Schema }; $defs?: Record<string, Schema> };
    Object.assign(this.named, $defs);
    return properties.schema;
  }
}
