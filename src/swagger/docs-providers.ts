import { readFileSync } from 'node:fs';
import { findPeerFile, readSwaggerUiFile } from '../startup/package-files.js';
import { StartupError } from '../startup/startup-error.js';

/** A program that shows a document in the browser. */
export interface Provider {
  /** The files that the page needs, each with the way to read it. */
  assets: ReadonlyMap<string, (name: string) => Buffer>;
  /** Elements for the page's head, given the folder of the files. */
  head(folder: string): string;
  css: string;
  /** The id of the element that it fills. */
  root: string;
  /** The names of its own script, and of ours, which starts it. */
  scripts: readonly [bundle: string, init: string];
  /** JavaScript, which can use `spec`, `folder` and `options`. */
  start: string;
}

/** The distribution's other files include a demo page that calls another host. */
const SWAGGER_UI_FILES = [
  'swagger-ui.css',
  'swagger-ui-bundle.js',
  'favicon-32x32.png',
  'oauth2-redirect.html',
  'oauth2-redirect.js',
];

/** Hides each list that has nothing to choose from, which would stand under every failure. */
const SWAGGER_UI_CSS = `.swagger-ui :is(.response-control-media-type, .response-control-examples):has(option[value$="json"]:only-child, .examples-select option:only-child) { display: none }`;

/**
 * Scalar tries once whether it may compile code, and does without. The page's policy refuses, and
 * would report it as an error, so the same refusal is given here in silence.
 */
const NO_EVAL = `{
  const refuse = () => { throw new EvalError('Refused by the Content Security Policy'); };
  window.Function = new Proxy(Function, { apply: refuse, construct: refuse });
}
`;

/**
 * Swagger UI looks for a control for each format. It falls back to a text box in silence, but for
 * the items of a list, where it warns at each drawing.
 */
const QUIET_LISTS = `{ wrapComponents: {
    JsonSchema_array: (List, { React }) => (props) => React.createElement(List, {
      ...props,
      getComponent: (name, container) => props.getComponent(name, container, { failSilently: true }),
    }),
  } }`;

function swaggerUi(): Provider {
  return {
    assets: new Map(SWAGGER_UI_FILES.map((file) => [file, readSwaggerUiFile])),
    head: (folder) => `<link rel="icon" type="image/png" href="${folder}favicon-32x32.png">
<link rel="stylesheet" href="${folder}swagger-ui.css">`,
    css: SWAGGER_UI_CSS,
    root: 'swagger-ui',
    scripts: ['swagger-ui-bundle.js', 'swagger-ui-init.js'],
    start: `window.ui = SwaggerUIBundle({
    dom_id: '#swagger-ui',
    spec,
    deepLinking: true,
    validatorUrl: null,
    oauth2RedirectUrl: new URL('oauth2-redirect.html', folder).href,
    ...options,
    plugins: [options.plugins ?? [], ${QUIET_LISTS}].flat(),
  });
  window.ui.specActions?.updateUrl(new URL('openapi.json', folder).pathname);
  if (options.oauth) window.ui.initOAuth(options.oauth);`,
  };
}

function scalar(): Provider {
  const peer = '@scalar/api-reference';
  const path = findPeerFile(peer, 'dist/browser/standalone.js');
  if (!path) {
    const problem = `Scalar's page needs its package. Run: npm install ${peer}`;
    throw new StartupError('PEER_MISSING', 'withSwagger()', problem);
  }
  return {
    assets: new Map([
      ['scalar.js', () => Buffer.concat([Buffer.from(NO_EVAL), readFileSync(path)])],
    ]),
    head: () => '<link rel="icon" href="data:,">',
    css: '',
    root: 'scalar',
    scripts: ['scalar.js', 'scalar-init.js'],
    // Scalar links to the URL that it has loaded, so it is given the page's copy under that URL.
    // Each feature that is switched off here would call Scalar's own hosts.
    start: `const url = new URL('openapi.json', folder).href;
  window.ui = Scalar.createApiReference('#scalar', {
    url,
    fetch: async (to, init) => (to === url ? Response.json(spec) : fetch(to, init)),
    documentDownloadType: 'direct',
    withDefaultFonts: false,
    telemetry: false,
    agent: { disabled: true },
    mcp: { disabled: true },
    showDeveloperTools: 'never',
    hideClientButton: true,
    proxyUrl: '',
    ...options,
  });`,
  };
}

export const PROVIDERS = { 'swagger-ui': swaggerUi, scalar } as const;
