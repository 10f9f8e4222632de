import { Document, isNode, isScalar, Scalar, visit } from 'yaml';

interface Style {
  isFlow: boolean;
  /** The node that the value replaces, or stands beside. */
  like?: unknown;
}

/** A value as it stands after a key's colon or an item's dash, with its lines unindented. */
export function yamlText(value: unknown, { isFlow, like }: Style): string {
  const plain: unknown = JSON.parse(JSON.stringify(value), (_, inner: unknown) =>
    typeof inner === 'number' || typeof inner === 'boolean' ? String(inner) : inner,
  );
  const document = new Document({ k: plain }, { schema: 'failsafe' });
  const node = document.get('k', true);
  if (isScalar(node) && isScalar(like) && like.type !== Scalar.PLAIN) node.type = like.type;
  if (isNode(node) && isNode(like) && like.anchor) node.anchor = like.anchor;
  visit(document, {
    Scalar(_, scalar) {
      const text = String(scalar.value);
      // The loader drops a bare empty value, and `<<` would merge.
      if (text === '' || text === '<<') scalar.type = Scalar.QUOTE_SINGLE;
      else if (
        /[^\P{C}\n]|[^\S \n]/u.test(text) ||
        (text.includes('\n') && (isFlow || /^\s|\s\n$|[^\S\n]$/.test(text)))
      )
        scalar.type = Scalar.QUOTE_DOUBLE;
      else if (text.includes('\n')) scalar.type = Scalar.BLOCK_LITERAL;
    },
  });
  const written = document.toString({
    lineWidth: 0,
    singleQuote: true,
    doubleQuotedAsJSON: true,
    verifyAliasOrder: false,
    collectionStyle: isFlow ? 'flow' : 'any',
  });
  return isFlow ? written.slice('{ k:'.length, -' }\n'.length) : written.slice('k:'.length, -1);
}
