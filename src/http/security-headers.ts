import type { HelmetOptions } from 'helmet';
import { builtInPageStyleHash } from '../advice/index.js';

export const helmetOptions = {
  contentSecurityPolicy: {
    // The defaults include `upgrade-insecure-requests`, which breaks assets over plain HTTP.
    useDefaults: false,
    directives: {
      defaultSrc: ["'none'"],
      scriptSrc: ["'self'"],
      styleSrc: ["'self'", builtInPageStyleHash],
      imgSrc: ["'self'", 'data:'],
      fontSrc: ["'self'"],
      connectSrc: ["'self'"],
      formAction: ["'self'"],
      frameAncestors: ["'self'"],
      baseUri: ["'none'"],
    },
  },
  // Under the default, `no-referrer`, our own forms would send `Origin: null`.
  referrerPolicy: { policy: 'same-origin' },
} satisfies HelmetOptions;
