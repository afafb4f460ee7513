import * as z from 'zod';
import { lastPart } from '../../../python/module-name.js';
import { titleOf } from '../../../site/registry/markup.js';
import type { ConnectionType, CustomField, StandardField } from '../../../site/registry/model.js';

const STANDARD_FIELDS = ['host', 'port', 'login', 'password', 'schema', 'extra', 'description'];

// Code leaves null where reading cannot tell a value, and the form works without any one of them.
const optional = <Schema extends z.ZodType>(schema: Schema): z.ZodType<z.output<Schema> | undefined> =>
  schema.optional().catch(undefined);
const text = optional(z.union([z.string(), z.number()]).transform(String));
const limit = optional(z.union([z.number(), z.string()]).transform(Number).pipe(z.number()));
const texts = optional(z.record(z.string(), text));

const fieldSchema = z.object({
  label: text,
  description: text,
  schema: optional(
    z.object({
      type: optional(z.union([z.string(), z.array(z.unknown().transform(String))])),
      default: z.unknown().optional(),
      format: text,
      enum: optional(z.array(z.unknown())),
      minimum: limit,
      maximum: limit,
    }),
  ),
});

const formSchema = z.object({
  'default-id': text,
  'ui-field-behaviour': optional(
    z.object({ 'hidden-fields': optional(z.array(text)), relabeling: texts, placeholders: texts }),
  ),
  'conn-fields': optional(
    z.record(z.string(), fieldSchema.catch({ label: undefined, description: undefined, schema: undefined })),
  ),
});

export const declarationSchema = z.looseObject({
  'connection-type': z.string().trim(),
  'hook-class-name': z.string().trim(),
});
type Declaration = z.output<typeof declarationSchema>;

/** The forms that provider.yaml declares, and else those that the hooks describe in code. */
export function connectionTypes(declarations: Declaration[], forms: Record<string, unknown>): ConnectionType[] {
  return declarations.map((declared) => {
    const hook = declared['hook-class-name'];
    const [own, inCode] = [formSchema.parse(declared), formSchema.parse(forms[hook] ?? {})];
    const behaviour = own['ui-field-behaviour'] ?? inCode['ui-field-behaviour'];
    const prefix = `extra__${declared['connection-type']}__`;
    const placeholderOf = (name: string): string | undefined =>
      behaviour?.placeholders?.[name] ?? behaviour?.placeholders?.[prefix + name];

    const standard = STANDARD_FIELDS.map((name): [string, StandardField] => [
      name,
      {
        visible: !behaviour?.['hidden-fields']?.includes(name),
        label: behaviour?.relabeling?.[name] ?? titleOf(name),
        placeholder: placeholderOf(name),
      },
    ]);
    const fields = Object.entries(own['conn-fields'] ?? inCode['conn-fields'] ?? {});
    const custom = fields.map(([name, { label, description, schema }]): [string, CustomField] => [
      name,
      {
        label: label ?? titleOf(name),
        type: schema?.type ?? 'string',
        default: schema?.default ?? null,
        format: schema?.format ?? null,
        description: description ?? null,
        is_sensitive: schema?.format === 'password',
        placeholder: placeholderOf(name),
        enum: schema?.enum,
        minimum: schema?.minimum,
        maximum: schema?.maximum,
      },
    ]);
    return {
      connection_type: declared['connection-type'],
      hook_class: hook,
      default_conn_name: inCode['default-id'],
      standard_fields: Object.fromEntries(standard),
      custom_fields: Object.fromEntries(custom),
    };
  });
}

export function formOf(connection: ConnectionType): object {
  const { connection_type, hook_class, default_conn_name, standard_fields, custom_fields } = connection;
  const standard = Object.entries(standard_fields)
    .filter(([, { visible }]) => visible)
    .map(([name, field]) => ({
      ...field,
      name,
      input: { port: 'integer', password: 'password', extra: 'json' }[name] ?? 'text',
      rows: name === 'extra' && 4,
      ...(name === 'port' && { minimum: '1', maximum: '65535' }),
    }));
  const custom = Object.entries(custom_fields).map(([name, field]) => {
    const type = [field.type].flat().find((one) => one !== 'null') ?? 'string';
    const plain = { integer: 'integer', number: 'number', boolean: 'boolean', object: 'json', array: 'json' }[type];
    const shown = (value: unknown): string => (typeof value === 'string' ? value : JSON.stringify(value));
    return {
      ...field,
      name,
      isExtra: true,
      input: plain ?? 'text',
      // A secret may be a key of several lines, which a one-line field would join.
      rows: plain === 'json' ? 3 : field.is_sensitive && 1,
      choices: type === 'boolean' ? ['true', 'false'] : field.enum?.filter(Boolean).map(shown),
      fallback: field.default === null ? '' : shown(field.default),
      minimum: field.minimum?.toString(),
      maximum: field.maximum?.toString(),
    };
  });
  const isLast = ({ name }: { name: string }): boolean => name === 'extra' || name === 'description';
  const fields = [...standard.filter((field) => !isLast(field)), ...custom, ...standard.filter(isLast)];
  const id = default_conn_name || `${connection_type.replaceAll('-', '_')}_default`;
  return { id, type: connection_type, hook: lastPart(hook_class), fields };
}
