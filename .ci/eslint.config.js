// Paths are relative to the repository's root, from which .ci/lint runs ESLint.
import javascript from "@eslint/js";
import globals from "globals";
import typescript from "typescript-eslint";

export default [
  { ignores: ["build*/"] },
  javascript.configs.recommended,
  { rules: { eqeqeq: "error", "no-var": "error", "prefer-const": "error" } },
  { files: ["**/*.{js,mjs}"], languageOptions: { globals: globals.nodeBuiltin } },
  // These hand functions to the browser to run.
  { files: ["tests/web/**"], languageOptions: { globals: globals.browser } },
  ...typescript.configs.recommendedTypeChecked.map((config) => ({ ...config, files: ["web/**/*.{ts,tsx}"] })),
  {
    files: ["web/**/*.{ts,tsx}"],
    languageOptions: { parserOptions: { project: "web/tsconfig.json", tsconfigRootDir: process.cwd() } },
    rules: {
      "@typescript-eslint/no-non-null-assertion": "error",
      "@typescript-eslint/switch-exhaustiveness-check": "error",
      "no-restricted-syntax": [
        "error",
        {
          selector: ":matches(Identifier, JSXIdentifier)[name=/^(dangerouslySetInnerHTML|innerHTML)$/]",
          message: "Users' text must stay text.",
        },
      ],
    },
  },
];
