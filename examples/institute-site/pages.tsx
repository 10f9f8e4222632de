import type { ComponentChildren, VNode } from 'preact';
import type { Result, SignedLaunch } from '../../src/sdk/index.ts';

/** A verified result, and the ways by which it has arrived. */
export interface Receipt {
  fields: Result;
  routes: Set<'browser' | 'server'>;
}

const STYLE = `
  body { margin: 0; background: #faf7f1; color: #2b2620; font: 1rem/1.55 Georgia, serif; }
  header { padding: 1rem max(1rem, 50% - 21rem); background: #2f4a3c; }
  header a { color: #fff; font-size: 1.15rem; text-decoration: none; }
  main { max-width: 42rem; margin: 2rem auto; padding: 0 1rem; }
  h1 { line-height: 1.2; }
  a { color: #2f4a3c; }
  form { display: inline-block; margin: 0 0.5rem 0.5rem 0; }
  button { padding: 0.7rem 1.2rem; border: 0; border-radius: 0.3rem; cursor: pointer; }
  button { background: #2f4a3c; color: #fff; font: inherit; }
  table { width: 100%; margin: 1rem 0; border-collapse: collapse; }
  th, td { padding: 0.4rem 0.75rem 0.4rem 0; border-bottom: 1px solid #ddd5c7; text-align: left; }
  td { overflow-wrap: anywhere; }
  @media (width < 30rem) { table { font-size: 0.75rem; } }
`;

function Layout(props: { siteUrl: string; title: string; children: ComponentChildren }): VNode {
  return (
    <html lang="en">
      <head>
        <meta charset="utf-8" />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <link rel="icon" href="data:," />
        <title>{props.title} · Demo Institute</title>
        <style dangerouslySetInnerHTML={{ __html: STYLE }} />
      </head>
      <body>
        <header>
          <a href={`${props.siteUrl}/`}>Demo Institute</a>
        </header>
        <main>
          <h1>{props.title}</h1>
          {props.children}
        </main>
      </body>
    </html>
  );
}

interface HomeProps {
  siteUrl: string;
  examUrl: string;
  roomUrl: string | undefined;
  /** By the words on their buttons. */
  launches: Record<string, SignedLaunch>;
  receipts: Receipt[];
  reviewLink: (result: Result) => string;
}

export function Home({
  siteUrl,
  examUrl,
  roomUrl,
  launches,
  receipts,
  reviewLink,
}: HomeProps): VNode {
  return (
    <Layout siteUrl={siteUrl} title="Take a sample exam">
      <p>
        This site stands in for your own. Each button posts a signed launch to Gradeline, which
        draws your own questions, grades them, and sends a signed result back here.
      </p>
      {Object.entries(launches).map(([label, fields]) => (
        <form method="post" action={examUrl}>
          {Object.entries(fields).map(([name, value]) => (
            <input type="hidden" name={name} value={value} />
          ))}
          <button lang={fields.lang}>{label}</button>
        </form>
      ))}
      {roomUrl && (
        <p>
          To invigilate meanwhile, open{' '}
          <a href={roomUrl} target="_blank">
            the exam’s room
          </a>{' '}
          in another window, and pause the exam, add time or announce something. Sign in there with
          the admin token that was printed at the start. The console also has an exam whose key is
          wrong, for you to find and correct.
        </p>
      )}
      {receipts.length > 0 && <Receipts receipts={receipts} reviewLink={reviewLink} />}
    </Layout>
  );
}

function Receipts({ receipts, reviewLink }: Pick<HomeProps, 'receipts' | 'reviewLink'>): VNode {
  return (
    <>
      <h2>Verified results</h2>
      <table>
        <tr>
          {['Attempt', 'Status', 'Score', 'Arrived from'].map((heading) => (
            <th>{heading}</th>
          ))}
        </tr>
        {receipts.map(({ fields, routes }) => (
          <tr>
            <td>
              <a href={reviewLink(fields)}>Review {fields.attempt_id}</a>
            </td>
            <td>{fields.status}</td>
            <td>{fields.score}</td>
            <td>{[...routes].join(' and ')}</td>
          </tr>
        ))}
      </table>
    </>
  );
}

export function ResultPage({
  siteUrl,
  receipt,
  reviewUrl,
}: {
  siteUrl: string;
  receipt: Receipt;
  reviewUrl: string;
}): VNode {
  const { status, score, max_score } = receipt.fields;
  const title = status === 'cancelled' ? 'Exam put off' : `You scored ${score} of ${max_score}`;
  return (
    <Layout siteUrl={siteUrl} title={title}>
      {status === 'pending' && <p>Your written answer still awaits a teacher’s mark.</p>}
      {status !== 'cancelled' && (
        <p>
          <a href={reviewUrl}>Review your answers</a>
        </p>
      )}
      <p>
        <strong>Signature verified.</strong> This is what Gradeline posted:
      </p>
      <table>
        {Object.entries(receipt.fields).map(([name, value]) => (
          <tr>
            <th scope="row">{name}</th>
            <td>{value}</td>
          </tr>
        ))}
      </table>
      <a href={`${siteUrl}/`}>Take it again, with other questions</a>
    </Layout>
  );
}

export function Forged({ siteUrl }: { siteUrl: string }): VNode {
  return (
    <Layout siteUrl={siteUrl} title="Result refused">
      <p>Its signature does not match, so it did not come from Gradeline as it stands.</p>
    </Layout>
  );
}
