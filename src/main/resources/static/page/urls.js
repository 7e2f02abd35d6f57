// Every URL is relative to the page, so that a path prefix or a proxy changes nothing.

const ROOT = new URL('.', document.baseURI);

/** The full URL of a path that starts at the service's root, as a receipt's `url` does. */
export function serviceUrl(path, query = {}) {
  const pairs = Object.entries(query).map(([name, value]) => `${name}=${encodeURIComponent(value)}`);
  return new URL(`.${path}${pairs.length ? '?' : ''}${pairs.join('&')}`, ROOT).href;
}

export const namePath = (name, route = '/files') => `${route}/${name.split('/').map(encodeURIComponent).join('/')}`;
