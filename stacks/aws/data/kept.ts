import { type ITerraformDependable, TerraformLocal } from 'cdktf';
import { Construct } from 'constructs';
import { TerraformData } from '../../terraform-data.js';
import { terraformJson } from '../json.js';
import type { Account } from '../platform.js';
import { aws } from '../provider.js';

/** Its value is `<stack>/<what>`. A later deploy finds the resource by it. */
export const DATA_TAG = 'tidegauge:data';

export interface Lookup {
  readonly scope: Construct;
  readonly id: string;
  /** The value of DATA_TAG. */
  readonly tag: string;
  readonly dependsOn: ITerraformDependable[];
}

interface KeptOptions {
  /** Defaults to the construct's id. Under a new one, a new resource is made and the old one is left. */
  readonly identity?: string;
  readonly type: string;
  readonly properties: object;
  /** Looks for the resource, and returns a Terraform expression: a list or set of the ids found. */
  find(lookup: Lookup): string;
  /** Its id once it is made, if there is a surer way to it than `find`. */
  id?(lookup: Lookup): string;
  /** False to hold on to one that exists, but make none. */
  readonly needed?: boolean;
  /** AWS CLI commands that delete it, given its id. */
  erase(id: string): readonly string[];
}

/** A Terraform expression for an attribute of a resource or data source. */
export function attribute(of: { terraformResourceType: string; friendlyUniqueId: string }, name: string) {
  return `${of.terraformResourceType}.${of.friendlyUniqueId}.${name}`;
}

/**
 * A resource that outlives `cdktf destroy` and that the next deploy takes up again. Terraform can only delete
 * what it manages, or refuse the whole destroy; so CloudFormation, which can retain, makes the resource.
 */
export function addKept({ scope: parent, settings, tags }: Account, id: string, options: KeptOptions) {
  const { identity = id, needed = true } = options;
  const scope = new Construct(parent, `kept-${id}`);
  const tag = `${settings.name}/${identity}`;
  const exists = `length(${options.find({ scope, id: 'before', tag, dependsOn: [] })}) > 0`;
  const allTags = { ...tags, [DATA_TAG]: tag };
  const Tags = Object.entries({ ...allTags, Name: `${settings.name}-${identity}` }).map(([Key, Value]) => ({
    Key,
    Value,
  }));

  const stack = new aws.CloudformationStack(scope, 'stack', {
    name: `${settings.name}-${identity}`,
    parameters: { Existed: `\${tostring(${exists})}` },
    templateBody: terraformJson({
      Description: `Makes Tidegauge's ${id}. Deleting this stack leaves it in place.`,
      Parameters: { Existed: { Type: 'String', AllowedValues: ['true', 'false'] } },
      Conditions: { Missing: { 'Fn::Equals': [{ Ref: 'Existed' }, 'false'] } },
      Resources: {
        Kept: {
          Type: options.type,
          Condition: 'Missing',
          DeletionPolicy: 'Retain',
          UpdateReplacePolicy: 'Retain',
          Properties: { ...options.properties, Tags },
        },
      },
    }),
    tags: allTags,
    // From the second plan on, the lookup finds what this stack made.
    lifecycle: { ignoreChanges: ['parameters'] },
  });
  const count = needed ? 1 : `\${${exists} ? 1 : 0}`;
  stack.addOverride('count', count);

  const after = { scope, id: 'after', tag, dependsOn: [stack] };
  const foundId =
    options.id?.(after) ?? new TerraformLocal(scope, 'id', `\${one(${options.find(after)})}`).asString;
  /** Whatever uses the resource depends on these, and so is gone before it is erased. */
  const ready: ITerraformDependable[] = [stack];
  // Terraform runs no provisioner of a resource that has left the config, so turning the option off is safe.
  if (settings.deleteDataOnDestroy) {
    const eraser = new TerraformData(scope, 'eraser', {
      input: foundId,
      dependsOn: [stack],
      provisioners: options.erase('${self.input}').map((command) => ({
        type: 'local-exec',
        when: 'destroy',
        command: `aws ${command} --region ${settings.region}`,
      })),
    });
    eraser.addOverride('count', count);
    ready.push(eraser);
  }
  return { scope, stack, tag, id: foundId, ready };
}
