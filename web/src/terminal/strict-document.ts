// xterm.js styles itself with <style> elements and attributes, which the page's policy forbids. It takes the
// document to work with as an option, so it gets one whose elements do the same through the CSS object model.

const createPlain = document.createElement.bind(document);

function sheetElement(sheet: CSSStyleSheet): HTMLElement {
  return Object.defineProperty(createPlain("template"), "textContent", {
    set: (rules: string) => sheet.replaceSync(rules),
  });
}

function styledByProperty(element: HTMLElement): HTMLElement {
  const setAttribute = element.setAttribute.bind(element);
  element.setAttribute = (name, value) => {
    if (name === "style") element.style.cssText = value;
    else setAttribute(name, value);
  };
  return element;
}

/** `release` takes the style sheets off the page again. */
export function strictDocument() {
  const sheets: CSSStyleSheet[] = [];
  function createElement(tag: string): HTMLElement {
    if (tag !== "style") return styledByProperty(createPlain(tag));
    const sheet = new CSSStyleSheet();
    sheets.push(sheet);
    document.adoptedStyleSheets = [...document.adoptedStyleSheets, sheet];
    return sheetElement(sheet);
  }
  return {
    document: new Proxy(document, {
      get(real, name) {
        const member: unknown = name === "createElement" ? createElement : Reflect.get(real, name);
        return typeof member === "function" ? (member.bind(real) as unknown) : member;
      },
    }),
    /** The style of its scroll bar is made with the real document whatever the option says, while it opens. */
    imposeDuring: (open: () => void) => {
      Object.assign(document, { createElement });
      try {
        open();
      } finally {
        Reflect.deleteProperty(document, "createElement");
      }
    },
    release: () => {
      document.adoptedStyleSheets = document.adoptedStyleSheets.filter((sheet) => !sheets.includes(sheet));
    },
  };
}
