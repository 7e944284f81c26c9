import path from 'node:path';
import escapeHtml from 'escape-html';
import type { SourceLocation } from '../errors/locations.js';
import {
  classNameOf,
  type SourcedCause,
  type SourcedStep,
  type SourceFrame,
  type Why,
} from './why.js';

/** The part of the built-in page that only a request with a trace gets. */
export function whySection({ causes, steps }: Why): string {
  return `<div class="why" lang="en">
<section><h2>What was thrown</h2><ol>${causes.map(causeItem).join('')}</ol></section>
<section><h2>Why this answer</h2><ol>${steps.map(stepItem).join('')}</ol></section>
</div>`;
}

function causeItem(
  { name, message, frames: [first, ...callers] }: SourcedCause,
  index: number,
): string {
  const more =
    callers.length > 0
      ? `<details><summary>Called from</summary>${callers.map(listing).join('')}</details>`
      : '';
  return `<li class="thrown"><b>${index === 0 ? 'thrown' : 'cause'}</b><strong>${escapeHtml(name)}</strong>
<p>${escapeHtml(message)}</p>${first ? listing(first) : ''}${more}</li>`;
}

function stepItem({ scope, outcome, handler, error, declaredAt, frame }: SourcedStep): string {
  const code = (text: string): string => `<code>${escapeHtml(text)}</code>`;
  const parts = [
    handler && code(handler),
    error && `${handler ? 'for' : 'By'} ${code(classNameOf(error))}`,
    declaredAt && !frame && `at ${code(placeOf(declaredAt))}`,
  ].filter(Boolean);
  return `<li data-outcome="${outcome}"><b>${outcome}</b>${escapeHtml(scope)}
<p><small>${parts.join(' ')}</small></p>${frame ? listing(frame) : ''}</li>`;
}

function listing(frame: SourceFrame): string {
  const lines = frame.source.map(({ number, text }) => {
    const tag = number === frame.line ? 'mark' : 'span';
    return `<${tag}>${String(number).padStart(3)}  ${escapeHtml(text)}</${tag}>`;
  });
  return `<figure><figcaption>${escapeHtml(placeOf(frame))}</figcaption><pre>${lines.join('')}</pre></figure>`;
}

function placeOf({ file, line }: SourceLocation): string {
  return `${path.relative('.', file)}:${line}`;
}
