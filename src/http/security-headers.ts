import type { HelmetOptions } from 'helmet';

export const helmetOptions = {
  contentSecurityPolicy: {
    // The defaults include `upgrade-insecure-requests`, which breaks assets over plain HTTP.
    useDefaults: false,
    directives: {
      defaultSrc: ["'none'"],
      scriptSrc: ["'self'"],
      styleSrc: ["'self'", "'unsafe-inline'"],
      imgSrc: ["'self'", 'data:'],
      fontSrc: ["'self'"],
      connectSrc: ["'self'"],
      formAction: ["'self'"],
      frameAncestors: ["'self'"],
      baseUri: ["'none'"],
    },
  },
  // The default includes subdomains, and would lock visitors out of any that have no HTTPS.
  strictTransportSecurity: { includeSubDomains: false },
  // Under the default, `no-referrer`, our own forms would send `Origin: null`.
  // For pages, the `referrer` tag in views/partials/top.ejs overrides this, so change both.
  referrerPolicy: { policy: 'same-origin' },
} satisfies HelmetOptions;
