/** Where a secret is kept. Only this reference, never the value, is in a bundle, a plan or the state. */
export interface SecretReference {
  /** For the stack `local`: an environment variable of the deploy. */
  readonly env?: string;
  /** For the stack `local`: a file, relative to the config. */
  readonly file?: string;
  /** For the stack `aws`: the ARN of a secret in Secrets Manager. */
  readonly secretsManager?: string;
}
