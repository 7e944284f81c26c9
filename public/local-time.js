// The server writes timestamps in UTC, and says so. This shows them in the reader's own time zone.

/** @type {Record<string, Intl.DateTimeFormatOptions>} */
const FORMATS = { day: { dateStyle: 'long' }, moment: { dateStyle: 'medium', timeStyle: 'long' } };

for (const time of document.querySelectorAll('time')) {
  const format = FORMATS[time.dataset.local ?? ''];
  if (format) time.textContent = new Date(time.dateTime).toLocaleString('en-GB', format);
}
