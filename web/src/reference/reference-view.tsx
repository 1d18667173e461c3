import type { ComponentChildren } from "preact";
import { useState } from "preact/hooks";
import { isOffline } from "../api/request";
import { scope } from "../api/scope";
import { useResource } from "../hooks/use-resource";
import { Alert } from "../ui/alert";
import { Frame } from "../ui/frame";
import { Panel } from "../ui/panel";
import {
  fieldsOf,
  getOpenApi,
  resolve,
  routesOf,
  typeName,
  type Field,
  type OpenApi,
  type Operation,
  type Payload,
} from "./openapi";
import "./reference.css";

/** Of Markdown, only code spans are drawn. */
function Prose({ text = "" }: { text?: string }) {
  return <>{text.split("`").map((piece, index) => (index % 2 ? <code>{piece}</code> : piece))}</>;
}

function Fields({ fields }: { fields: Field[] }) {
  if (fields.length === 0) return null;
  return (
    <table>
      {fields.map(({ name, type, required, description }) => (
        <tr>
          <th scope="row">
            <code>{name}</code>
          </th>
          <td class="hint">{required ? `${type}, required` : type}</td>
          <td>
            <Prose text={description} />
          </td>
        </tr>
      ))}
    </table>
  );
}

function Message({
  api,
  title,
  payload,
  brief,
}: {
  api: OpenApi;
  title: string;
  payload: Payload;
  brief?: boolean;
}) {
  const { description, content = {} } = resolve(api, payload);
  const [first] = Object.values(content);
  const example = first?.example;
  return (
    <div>
      <strong>{title}</strong> <Prose text={description} />{" "}
      {!brief && <span class="hint">{Object.keys(content).join(", ")}</span>}
      {!brief && <Fields fields={fieldsOf(api, first?.schema)} />}
      {!brief && example !== undefined && (
        <pre>{typeof example === "string" ? example : JSON.stringify(example)}</pre>
      )}
    </div>
  );
}

function Details({ api, operation }: { api: OpenApi; operation: Operation }) {
  const parameters = (operation.parameters ?? [])
    .map((parameter) => resolve(api, parameter))
    .map(({ name, schema, required = false, description }) => ({
      name,
      type: typeName(schema),
      required,
      description,
    }));
  return (
    <div class="stack">
      {operation.description && (
        <p>
          <Prose text={operation.description} />
        </p>
      )}
      {operation["x-role"] && (
        <p class="hint">
          Least role, with <code>--auth</code>: {operation["x-role"]}
        </p>
      )}
      <Fields fields={parameters} />
      {operation.requestBody && <Message api={api} title="Body" payload={operation.requestBody} />}
      {Object.entries(operation.responses ?? {}).map(([status, payload]) => (
        <Message api={api} title={status} payload={payload} brief={!status.startsWith("2")} />
      ))}
    </div>
  );
}

/** Its body is drawn only while it is open, since there are hundreds. */
function Entry({
  title,
  note,
  children,
}: {
  title: ComponentChildren;
  note?: string;
  children: ComponentChildren;
}) {
  const [open, setOpen] = useState(false);
  return (
    <details onToggle={(event) => setOpen(event.currentTarget.open)}>
      <summary>
        <code>{title}</code>{" "}
        <span class="hint">
          <Prose text={note} />
        </span>
      </summary>
      {open && children}
    </details>
  );
}

function Types({ api, matches }: { api: OpenApi; matches: (text: string) => boolean }) {
  const types = Object.entries(api.components?.schemas ?? {}).filter(([name]) => matches(name));
  if (types.length === 0) return null;
  return (
    <Panel title="Types">
      {types.map(([name, schema]) => (
        <Entry key={name} title={name} note={schema.description}>
          <div>
            <p class="hint">{typeName(schema)}</p>
            <Fields fields={fieldsOf(api, schema)} />
          </div>
        </Entry>
      ))}
    </Panel>
  );
}

export function ReferenceView() {
  const { value: api, problem } = useResource(getOpenApi);
  const [search, setSearch] = useState("");
  const matches = (text: string) => text.toLowerCase().includes(search.toLowerCase());
  const routes = (api ? routesOf(api) : []).filter(({ method, path, operation }) =>
    matches(`${method} ${path} ${operation.summary}`),
  );
  const groupOf = ({ operation }: { operation: Operation }) => operation.tags?.[0] ?? "Routes";
  return (
    <Frame
      area={scope.member ? undefined : "Chips"}
      title="API reference"
      offline={problem !== undefined && isOffline(problem)}
    >
      <div class="stack reference">
        <div class="row">
          <h1>API reference</h1>
          <input
            type="search"
            aria-label="Search the routes"
            placeholder="Search the routes"
            onInput={(event) => setSearch(event.currentTarget.value)}
          />
          <a href="openapi.json">openapi.json</a>
        </div>
        {problem?.status && <Alert>{problem.detail}</Alert>}
        <p class="hint">
          <Prose text={api?.info.description} />
        </p>
        <p role="status">{api && routes.length === 0 && `No route matches "${search}".`}</p>
        {api &&
          [...new Set(routes.map(groupOf))].map((group) => (
            <Panel key={group} title={group}>
              {routes
                .filter((route) => groupOf(route) === group)
                .map(({ method, path, operation }) => (
                  <Entry
                    key={method + path}
                    title={
                      <>
                        <strong>{method}</strong> {path}
                      </>
                    }
                    note={operation.summary}
                  >
                    <Details api={api} operation={operation} />
                  </Entry>
                ))}
            </Panel>
          ))}
        {api && <Types api={api} matches={matches} />}
      </div>
    </Frame>
  );
}
