import type { JSX } from 'preact';
import type { Diagnostic } from '../../shader/types.ts';
import { useShown } from './hooks.ts';

export function Errors(): JSX.Element {
  const errors = useShown('errors');
  return (
    <section class="errors" id="errors" aria-label="Errors" aria-live="polite">
      {errors.map((error, index) => (
        <article key={index}>
          <h3>{placeOf(error)}</h3>
          <p>{error.message}</p>
          {error.excerpt && (
            <pre>
              {error.excerpt.map(({ line, text }) => (
                <code key={line} class={line === error.line ? 'guilty' : ''} data-line={line}>
                  {text}
                </code>
              ))}
            </pre>
          )}
        </article>
      ))}
    </section>
  );
}

function placeOf({ file, line, column }: Diagnostic): string {
  return [file, line, line && column].filter(Boolean).join(':');
}
