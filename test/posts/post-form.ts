import { hiddenFields } from '../support/forms.js';

export const FIELDS = ['title', 'description', 'content'];

/** A page with a post's form, as a browser holds it: `values` is what it would send to `action`. */
export function pageOf(response) {
  const [, action] = /<form class="narrow" method="post" action="([^"]+)"/.exec(response.text);
  const valueOf = (name) =>
    new RegExp(`id="${name}" name="${name}" (?:value="([^"]*)"|[^>]*>\n([^<]*))`)
      .exec(response.text)
      .slice(1)
      .join('');
  const fields = Object.fromEntries(FIELDS.map((name) => [name, valueOf(name)]));
  const radios = [...response.text.matchAll(/name="_choice_(\w+)" value="(stored[^"]*)"/g)];
  const theirs = Object.fromEntries(radios.map(([, name, value]) => [name, value]));
  return { ...response, action, values: { ...hiddenFields(response, action), ...fields }, theirs };
}

/** The notice on the page that this redirect leads to. */
export async function noticeAfter(app, { headers }) {
  const cookie = headers['set-cookie'][0].split(';')[0];
  return /class="notice"[^>]*>([^<]*)/.exec(
    (await app.get(headers.location, { cookie })).text,
  )?.[1];
}
