/** The settings of every app that a test starts. Give each required setting a value here. */
export const TEST_SETTINGS = {
  PORT: '0',
};
