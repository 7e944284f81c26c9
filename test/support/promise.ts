// Tests that were written against an earlier release import this from here.
export { expectWellFormedError } from './error-response.js';
