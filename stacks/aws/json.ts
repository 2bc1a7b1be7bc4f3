/** JSON for a Terraform string, in which only cdktf's tokens are interpolated and all other text stays text. */
export function terraformJson(value: unknown): string {
  return JSON.stringify(value).replace(/(?<=[$%])\{(?!TfToken\[[^\]]+\]\})/g, '\\u007b');
}
