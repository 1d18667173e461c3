// The editor is in a shadow root, which the page's style sheet does not reach, though its variables do.
import { HighlightStyle, syntaxHighlighting } from "@codemirror/language";
import { EditorView } from "@codemirror/view";
import { tags } from "@lezer/highlight";

const highlighting = HighlightStyle.define([
  { tag: tags.comment, color: "var(--muted)", fontStyle: "italic" },
  { tag: tags.keyword, color: "var(--accent)", fontWeight: "600" },
  { tag: tags.meta, color: "var(--violet)" },
  { tag: tags.labelName, fontWeight: "700" },
  { tag: tags.typeName, color: "var(--high)" },
  { tag: [tags.number, tags.string], color: "var(--warning)" },
]);

const layout = EditorView.theme({
  "&": { height: "100%", fontSize: "12.5px", color: "var(--text)" },
  "&.cm-focused": { outline: "none" },
  ".cm-scroller": { fontFamily: "var(--mono)", lineHeight: "18px", scrollbarWidth: "thin" },
  ".cm-content": { caretColor: "var(--text)" },
  ".cm-gutters": { background: "var(--surface)", color: "var(--muted)", border: "0" },
  ".cm-lineNumbers .cm-gutterElement": { position: "relative", padding: "0 14px 0 18px", cursor: "pointer" },
  ".cm-gutterElement.breakpoint::before, .cm-gutterElement:hover::before": {
    content: '"●"',
    position: "absolute",
    left: "4px",
    color: "var(--danger)",
  },
  ".cm-gutterElement:not(.breakpoint):hover::before": { content: '"○"' },
  ".cm-gutterElement::after": { position: "absolute", right: "2px" },
  ".cm-gutterElement.covered::after": { content: '"✓"', color: "var(--high)" },
  ".cm-gutterElement.missed::after": { content: '"✗"', color: "var(--danger)" },
  ".cm-gutterElement.current::after": { content: '"▶"', color: "var(--warning)" },
  ".covered-line": { background: "var(--high-wash)" },
  ".missed-line": { background: "var(--danger-wash)" },
  ".current-line": { background: "var(--warning-wash)" },
  ".cm-tooltip": {
    border: "1px solid var(--control-line)",
    borderRadius: "6px",
    background: "var(--surface)",
    color: "var(--text)",
  },
  ".cm-tooltip-autocomplete ul li[aria-selected]": { background: "var(--accent)", color: "var(--on-accent)" },
  ".help": { maxWidth: "340px", padding: "8px 10px", fontFamily: "var(--sans)" },
  ".help p": { margin: "4px 0 0", color: "var(--muted)" },
  ".help td": { padding: "0 14px 0 0" },
});

export const theme = [layout, syntaxHighlighting(highlighting)];
