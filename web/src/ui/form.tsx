import type { ComponentChildren } from "preact";

interface Props {
  class?: string;
  /** `field` gives what was entered under a name, without blanks around it. */
  onSubmit: (field: (name: string) => string, form: HTMLFormElement) => void;
  children: ComponentChildren;
}

export function Form({ class: className = "row", onSubmit, children }: Props) {
  function submit(event: Event, form: HTMLFormElement) {
    event.preventDefault();
    const entries = new FormData(form);
    onSubmit((name) => ((entries.get(name) ?? "") as string).trim(), form);
  }
  return (
    <form
      class={className}
      autocomplete="off"
      spellcheck={false}
      onSubmit={(event) => submit(event, event.currentTarget)}
    >
      {children}
    </form>
  );
}
