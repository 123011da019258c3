declare module "knockout-mapping" {
  const mapping: {
    fromJS(data: object, options: object, target: object): unknown;
    defaultOptions(options?: object): Partial<Record<"ignore" | "copy" | "observe", string[]>>;
  };
  export default mapping;
}
