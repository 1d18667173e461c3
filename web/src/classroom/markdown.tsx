// Markdown as elements, with no HTML in between: whatever the author wrote stays text.
import markdownIt, { type Token } from "markdown-it";
import { h, type ComponentChild } from "preact";
import { useMemo } from "preact/hooks";

const parser = markdownIt({ html: false, linkify: true });
const SAFE_LINK = /^(https?:|mailto:|#\/)/i;
/** The text's headings come under the view's own. */
const HEADINGS: Record<string, string> = { h1: "h2", h2: "h3", h3: "h4", h4: "h4", h5: "h4", h6: "h4" };

function link(address: string, children: ComponentChild) {
  if (!SAFE_LINK.test(address)) return children;
  return (
    <a href={address} target={address.startsWith("#") ? undefined : "_blank"} rel="noreferrer">
      {children}
    </a>
  );
}

const attribute = (token: Token, name: string) => String(token.attrGet(name) ?? "");

function container(token: Token, children: ComponentChild[]): ComponentChild {
  if (token.hidden) return children;
  if (token.type === "link_open") return link(attribute(token, "href"), children);
  const start = attribute(token, "start") || undefined;
  return h(
    HEADINGS[token.tag] ?? token.tag,
    { start, "data-align": attribute(token, "style") || undefined },
    children,
  );
}

function leaf(token: Token): ComponentChild {
  const { type, content } = token;
  if (type === "inline") return elementsOf(token.children ?? []);
  if (type === "code_inline") return <code>{content}</code>;
  if (type === "fence" || type === "code_block") return <pre tabIndex={0}>{content}</pre>;
  if (type === "hardbreak" || type === "hr") return h(token.tag, null);
  if (type !== "image") return type === "softbreak" ? " " : content;
  // The page loads nothing from elsewhere, so only an embedded picture is shown.
  const source = attribute(token, "src");
  return source.startsWith("data:image/") ? (
    <img src={source} alt={content} />
  ) : (
    link(source, content || source)
  );
}

function elementsOf(tokens: Token[]): ComponentChild[] {
  const open: { token: Token; siblings: ComponentChild[] }[] = [];
  let children: ComponentChild[] = [];
  for (const token of tokens) {
    const closed = token.nesting < 0 ? open.pop() : undefined;
    if (closed) {
      closed.siblings.push(container(closed.token, children));
      children = closed.siblings;
    } else if (token.nesting > 0) {
      open.push({ token, siblings: children });
      children = [];
    } else {
      children.push(leaf(token));
    }
  }
  return children;
}

export function Markdown({ text }: { text: string }) {
  return useMemo(() => <div class="markdown">{elementsOf(parser.parse(text, {}))}</div>, [text]);
}
