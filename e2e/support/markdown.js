// The project's pages, as a CommonMark renderer with GitHub's tables and anchors shows them.

import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import GithubSlugger from 'github-slugger';
import MarkdownIt from 'markdown-it';

export const PROJECT = fileURLToPath(new URL('../..', import.meta.url));

const renderer = new MarkdownIt({ html: true });

/** The path of each page, from the project's folder. */
export function pagePaths() {
  const docs = readdirSync(join(PROJECT, 'docs'), { recursive: true }).map((path) => `docs/${path}`);
  return [...readdirSync(PROJECT), ...docs].filter((path) => path.endsWith('.md')).sort();
}

export class Page {
  #lines;
  #blocks;
  #spans;

  static at(path) {
    return new Page(readFileSync(join(PROJECT, path), 'utf8'));
  }

  constructor(text) {
    this.#lines = text.split('\n');
    this.#blocks = renderer.parse(text, {});
    this.#spans = this.#blocks.flatMap((block) => block.children ?? []);
  }

  /** What the copy button of each code block in this language gives. */
  code(language) {
    return this.#blocks.filter((block) => block.type === 'fence' && block.info === language).map((block) => block.content);
  }

  /** The targets of all links and images. */
  links() {
    return this.#spans.map((span) => span.attrGet('href') ?? span.attrGet('src')).filter((target) => target !== null);
  }

  anchors() {
    const slugger = new GithubSlugger();
    return this.#blocks
      .filter((_, index) => this.#blocks[index - 1]?.type === 'heading_open')
      .map((title) => slugger.slug(title.children.map((span) => span.content).join('')));
  }

  /** Where the page does not show what its author wrote. */
  renderingFaults() {
    const fences = this.#blocks.filter((block) => block.type === 'fence');
    const isClosed = (fence) => !fence.content.includes(fence.markup) && this.#lines[fence.map[1] - 1].trim() === fence.markup;
    const texts = this.#spans.filter((span) => span.type === 'text').map((span) => span.content);
    return [
      ...fences.filter((fence) => !isClosed(fence)).map((fence) => `the code block at line ${fence.map[0] + 1} is not closed`),
      ...texts.filter((text) => /`|\]\(|^\|/.test(text)).map((text) => `markup shows as text: ${text}`),
      ...[...this.#blocks, ...this.#spans].filter((each) => each.type.startsWith('html_')).map((tag) => `hidden as HTML: ${tag.content}`),
      ...this.#unevenRows().map((row) => `a table row has another number of cells than its heading: ${row}`),
    ];
  }

  #unevenRows() {
    const cells = (row) => row.split(/(?<!\\)\|/).length;
    return this.#blocks
      .filter((block) => block.type === 'table_open')
      .map((table) => this.#lines.slice(...table.map))
      .flatMap((rows) => rows.filter((row) => cells(row) !== cells(rows[0])));
  }
}
