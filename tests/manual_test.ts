import { paperNames } from "../bench/papers/find.ts";
import { assertEquals } from "./support/assert.ts";

const ROOT = new URL("../", import.meta.url);
const pages = [...Deno.readDirSync(new URL("docs/", ROOT))].map(({ name }) => `docs/${name}`)
  .filter((path) => path.endsWith(".md"));
const read = (path: string | URL) => Deno.readTextFileSync(new URL(path, ROOT));

function exists(link: URL): boolean {
  try {
    const anchors = [...read(link).matchAll(/^#+ (.*)/gm)]
      .map(([, heading]) =>
        `#${heading.toLowerCase().replace(/[^\p{L}\d -]/gu, "").replaceAll(" ", "-")}`
      );
    return link.hash === "" || anchors.includes(decodeURIComponent(link.hash));
  } catch {
    return false;
  }
}

Deno.test("every link within the manual leads to a file and a heading", () => {
  const broken = ["README.md", ...pages].flatMap((page) =>
    [...read(page).replace(/```[^]*?```|`[^`\n]*`/g, "").matchAll(/\]\((?!https?:)([^)\s]+)\)/g)]
      .filter(([, link]) => !exists(new URL(link, new URL(page, ROOT))))
      .map(([, link]) => `${page}: ${link}`)
  );
  assertEquals(broken, []);
});

Deno.test("the README lists every page, and the manual every reproduction", () => {
  assertEquals(pages.filter((page) => !read("README.md").includes(`(${page})`)), []);
  assertEquals(paperNames().filter((name) => !read("docs/papers.md").includes(`\`${name}\``)), []);
});
