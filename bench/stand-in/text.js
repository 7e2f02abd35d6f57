// Keys, XML and URLs, all as strings of one character a byte.
const ENTITIES = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" };

export const utf8Bytes = (text) => Buffer.from(text).toString('latin1');

export const percentDecode = (text) =>
  text.replace(/%([0-9a-f]{2})/gi, (_, hex) => String.fromCharCode(parseInt(hex, 16)));

export const percentEncode = (bytes) =>
  bytes.replace(/[^\w./~-]/g, (byte) => `%${byte.charCodeAt(0).toString(16).padStart(2, '0')}`);

const escape = (value) => String(value).replace(/[&<>\r]/g, (c) => `&#${c.charCodeAt(0)};`);

const unescape = (text) =>
  text.replace(/&(#?)(\w+);/g, (_, numeric, name) =>
    numeric ? utf8Bytes(String.fromCodePoint(Number(`0${name}`))) : ENTITIES[name],
  );

/** One element for each field that is defined. */
export function fields(values) {
  let xml = '';
  for (const name in values) {
    if (values[name] !== undefined) xml += `<${name}>${escape(values[name])}</${name}>`;
  }
  return xml;
}

export const element = (name, values) => `<${name}>${fields(values)}</${name}>`;

export const xmlAnswer = (root, values, children = []) => ({
  headers: { 'Content-Type': 'application/xml' },
  text: `<?xml version="1.0" encoding="UTF-8"?><${root}>${fields(values)}${children.join('')}</${root}>`,
});

/** The text of every element of this name. */
export const textsOf = (xml, name) =>
  [...xml.matchAll(new RegExp(`<${name}>([^<]*)</${name}>`, 'g'))].map(([, text]) =>
    unescape(text),
  );
