/**
 * The linter's rules for what may import what. They resolve each path, which a pattern on its text cannot do.
 * A plugin is a folder `plugins/<kind>/<name>` or `templates/<kind>`, with the folders that the setting
 * `pluginSources` gives it. A path that is computed at run time is judged by its fixed beginning.
 */
import { readFileSync } from 'node:fs';
import { dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { fileURLToPath } from 'node:url';

interface SyntaxNode {
  type: string;
  value?: unknown;
  name?: string;
  source?: SyntaxNode | null;
  left?: SyntaxNode;
  callee?: SyntaxNode;
  arguments?: SyntaxNode[];
  quasis?: { value: { cooked: string } }[];
}

interface RuleContext {
  filename: string;
  settings: { pluginSources?: Record<string, string> };
  report(problem: { node: SyntaxNode; message: string }): void;
}

/** `path` is from the project's root. It is absent for a package's name. */
interface Import {
  specifier: string;
  path?: string;
}

type PluginOf = (path: string) => string | undefined;
type Judge = (imported: Import, importer: { file: string; pluginOf: PluginOf }) => string | undefined;

const root = join(import.meta.dirname, '..');
const sdk: { exports: object } = JSON.parse(readFileSync(join(root, 'lib/sdk/package.json'), 'utf8'));
const sdkEntries = Object.keys(sdk.exports).map((entry) => `@shenas/sdk${entry.slice(1)}`);

const coreImportsNoPlugin: Judge = ({ specifier, path }, { file, pluginOf }) => {
  if (pluginOf(file)) return undefined;
  const isPlugin =
    path === undefined
      ? /^@shenas\/(?!sdk(\/|$))/.test(specifier)
      : pluginOf(path) || /^(dist\/)?plugins(\/|$)/.test(path);
  return isPlugin ? `The core imports no plugin. Find "${specifier}" through the plugin manager.` : undefined;
};

const pluginImportsOnlySdk: Judge = ({ specifier, path }, { file, pluginOf }) => {
  const plugin = pluginOf(file);
  if (!plugin || sdkEntries.includes(specifier)) return undefined;
  const isAllowed = path === undefined ? !/^(@?shenas(\/|$)|#)/.test(specifier) : pluginOf(path) === plugin;
  return isAllowed
    ? undefined
    : `"${specifier}" is outside ${plugin}. A plugin imports its own files, npm libraries and the SDK.`;
};

function createRule(judge: Judge): { create(context: RuleContext): object } {
  return {
    create(context) {
      const pluginOf: PluginOf = (path) =>
        /^(plugins\/[^/]+|templates)\/[^/]+(?=\/)/.exec(path)?.[0] ??
        Object.entries(context.settings.pluginSources ?? {}).find(([folder]) =>
          `${path}/`.startsWith(`${folder}/`),
        )?.[1];

      function check(node: SyntaxNode | null | undefined): void {
        const specifier = node && fixedBeginning(node);
        if (!node || !specifier) return;
        const target = specifier.startsWith('file:') ? fileURLToPath(specifier) : specifier;
        const isPath = target.startsWith('.') || isAbsolute(target);
        const path = isPath ? fromRoot(resolve(dirname(context.filename), target), target) : undefined;
        const message = judge({ specifier, path }, { file: fromRoot(context.filename), pluginOf });
        if (message) context.report({ node, message });
      }

      const checkSource = ({ source }: SyntaxNode): void => check(source);
      return {
        ImportDeclaration: checkSource,
        ImportExpression: checkSource,
        ExportAllDeclaration: checkSource,
        ExportNamedDeclaration: checkSource,
        TSImportType: checkSource,
        CallExpression: (call: SyntaxNode) => call.callee?.name === 'require' && check(call.arguments?.[0]),
      };
    },
  };
}

function fixedBeginning(node: SyntaxNode): string | undefined {
  if (node.type === 'BinaryExpression' && node.left) return fixedBeginning(node.left);
  return typeof node.value === 'string' ? node.value : node.quasis?.[0]?.value.cooked;
}

/** Keeps the closing slash of `./${name}`, which says that the path goes on inside that folder. */
function fromRoot(path: string, written = ''): string {
  return relative(root, path).replaceAll(sep, '/') + (written.endsWith('/') ? '/' : '');
}

export default {
  meta: { name: 'shenas' },
  rules: {
    'core-imports-no-plugin': createRule(coreImportsNoPlugin),
    'plugin-imports-only-sdk': createRule(pluginImportsOnlySdk),
  },
};
