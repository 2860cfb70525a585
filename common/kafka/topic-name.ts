/** Whether brokers accept it. It stands alone so that reading a project loads nothing of TLS. */
export function isTopicName(name: string): boolean {
  return /^(?!\.\.?$)[\w.-]{1,249}$/.test(name);
}
