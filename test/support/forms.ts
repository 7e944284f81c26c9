/** The hidden fields of the first form on a page that posts to this address. */
export function hiddenFields({ text }, action) {
  const form = text.split(`action="${action}"`)[1].split('</form>')[0];
  const fields = form.matchAll(/type="hidden" name="(\w+)" value="([^"]*)"/g);
  return Object.fromEntries([...fields].map(([, name, value]) => [name, value]));
}
