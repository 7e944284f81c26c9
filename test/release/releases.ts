export const LAST_RELEASE = '7b7f042';
