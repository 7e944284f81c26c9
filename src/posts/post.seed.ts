import type { Seed } from '../db/migrations/seed.js';
import type { PostInput } from './post.schema.js';

const paragraphs = (...texts: string[]): string => texts.join('\n\n');

const POSTS: readonly PostInput[] = [
  {
    title: 'Three kinds of error, three treatments',
    description: 'Decide whose fault it is, and the status, message and log level all follow.',
    content: paragraphs(
      'An application error is one that you expected: a missing post, a taken title. Its message is written for the user. It gets a 4xx and one line at warn, with no stack, because no code needs finding.',
      'A system error is a bug or an outage. The user can do nothing about it, so they get a fixed message and a request id. The log gets the real error, its stack and every cause.',
      'A fatal error is thrown outside any request, so you no longer know what state the process is in. Log it, let open requests finish, and exit. Starting again is the job of a supervisor.',
    ),
  },
  {
    title: 'Let the database say no',
    description: 'A check before a write is a race. Put the rule in the write itself.',
    content: paragraphs(
      'It is tempting to look a title up, and to insert the post if nothing comes back. Two requests can both look, both find nothing and both insert. It works on your laptop and fails on a double click.',
      'Give the column a unique index and just insert. One request wins, and the other gets a duplicate key, which the service turns into a 409.',
      'State works the same way. To ship an order, update it where its status is still open. If no row changed, someone else was first. Read afterwards only to say why.',
    ),
  },
  {
    title: 'Translate the error, keep the cause',
    description: 'Each layer speaks its own language, and none should lose the evidence.',
    content: paragraphs(
      'The driver says 23505. The DAO calls that a duplicate key. The service knows that, here, it means that the title is taken. Each is right for its reader, and no layer needs to know the words of the one two below it.',
      'Pass the original along each time, as the cause option of the new error. The client sees the top of the chain, and the log sees all of it.',
      'Catch only when you have meaning to add. A catch that logs and rethrows adds a second log line and nothing else.',
    ),
  },
  {
    title: 'Their 401 is not your 401',
    description: 'A status that arrives on an error was meant for someone else.',
    content: paragraphs(
      'Your payment provider rejects your expired key with a 401. The HTTP client puts that status on its error, and a careless middleware copies it to the response. Now your user is asked to sign in again, and it will never help.',
      'When a service that you depend on fails, answer 502, or 504 if it was too slow. Keep its body for the log: it may name hosts, accounts or keys.',
      'Parsers mislead in the same way. Broken JSON in the request is a 400. Broken JSON in your own configuration is a 500, though both are a SyntaxError.',
    ),
  },
  {
    title: 'Write messages that someone can act on',
    description: 'Name the value, say what is wrong, and show what would work.',
    content: paragraphs(
      '“Invalid input” sends a person hunting. “This date can be read two ways. Write it as 2026-03-04” sends them straight to the fix.',
      'Report every mistake at once, beside its field, and hand back all that was typed. A form that forgets a long text is worse than the error that it reports.',
      'Give programs a stable code to branch on, so that you stay free to improve the sentence. Give everyone a request id, so that a complaint leads to one line in the log.',
    ),
  },
];

export const seedPosts: Seed = async ({ post }) => {
  for (const data of POSTS) await post.create({ data });
};
