import { createRequire } from "node:module";
import { join } from "node:path";
import { Readable } from "node:stream";
import { setTimeout as pause } from "node:timers/promises";
import type * as S3 from "@aws-sdk/client-s3";
import { codeOf, isOurError, messageOf, ZassetsError } from "../../src/errors.js";
import { bufferContent, digestOf } from "../../src/fs/content.js";
import { contentTypeOf } from "../../src/http/media-type.js";
import { CACHING } from "../../src/http/resource.js";
import { STREAM_OVER_BYTES } from "../../src/limits.js";
import { folderPrefix } from "../../src/paths.js";
import { usageError } from "../options/check.js";
import { configuredRegion } from "./aws-region.js";
import type { Destination, Present, Upload } from "./destination.js";

const ATTEMPTS = 5;
const FIRST_WAIT_MS = 100;

/** What the SDK adds to an error. */
type SdkError = Error & {
  $metadata?: { httpStatusCode?: number; clockSkewCorrected?: boolean };
  $response?: { headers?: Record<string, string> };
  Region?: string;
};

type Connect = (region: string | undefined) => S3.S3Client;

/** Opens `s3://bucket/prefix`, with the SDK's usual credentials. */
export function openBucket(url: string, endpoint: string | undefined, cwd: string): Destination {
  const [, bucket, prefix = ""] = /^s3:\/\/([^/]+)(.*)$/is.exec(url) ?? [];
  if (!bucket) throw usageError(`${url}: no bucket is named. Write s3://bucket or s3://bucket/prefix.`);
  if (endpoint !== undefined && !/^https?:\/\/./.test(endpoint))
    throw usageError(`--endpoint cannot be "${endpoint}". Give a URL that begins with https://.`);
  const sdk = loadSdk(cwd);
  const { env } = process;
  const isCompatibleStore = Boolean(endpoint ?? env.AWS_ENDPOINT_URL_S3 ?? env.AWS_ENDPOINT_URL);
  const connect: Connect = (region) =>
    new sdk.S3Client({
      endpoint,
      // Other stores seldom have a host for each bucket, regions, or the SDK's newer checksums.
      forcePathStyle: isCompatibleStore,
      region,
      requestChecksumCalculation: "WHEN_REQUIRED",
      responseChecksumValidation: "WHEN_REQUIRED",
      // The SDK cannot send a stream twice, so retrying is done here.
      maxAttempts: 1,
      requestHandler: { connectionTimeout: 20_000, socketTimeout: 120_000 },
    });
  const region =
    env.AWS_REGION ||
    env.AWS_DEFAULT_REGION ||
    (isCompatibleStore ? (configuredRegion(env) ?? "us-east-1") : undefined);
  return new Bucket(sdk, connect, region, bucket, folderPrefix(prefix));
}

/** The SDK is large, and an optional peer. It may be installed beside zassets or in the project. */
function loadSdk(cwd: string): typeof S3 {
  for (const from of [import.meta.url, join(cwd, "_")]) {
    try {
      return createRequire(from)("@aws-sdk/client-s3");
    } catch (error) {
      if (codeOf(error) !== "MODULE_NOT_FOUND") throw error;
    }
  }
  throw new ZassetsError(
    "ERR_UNSUPPORTED",
    'Publishing to S3 needs the AWS SDK. Install it with "npm install --save-dev @aws-sdk/client-s3".',
  );
}

class Bucket implements Destination {
  readonly #sdk: typeof S3;
  readonly #connect: Connect;
  #region: string | undefined;
  #client: S3.S3Client;
  readonly #bucket: string;
  readonly #prefix: string;

  constructor(sdk: typeof S3, connect: Connect, region: string | undefined, bucket: string, prefix: string) {
    this.#sdk = sdk;
    this.#connect = connect;
    this.#region = region;
    this.#client = connect(region);
    this.#bucket = bucket;
    this.#prefix = prefix;
  }

  /** The first version of the listing call is the one that every compatible store has. */
  async list(folder = ""): Promise<Map<string, Present>> {
    const found = new Map<string, Present>();
    let marker: string | undefined;
    do {
      const command = new this.#sdk.ListObjectsCommand({
        Bucket: this.#bucket,
        Prefix: this.#prefix + folder,
        Marker: marker,
      });
      const {
        Contents = [],
        IsTruncated,
        NextMarker,
      } = await this.#retrying("list", "", () => this.#client.send(command));
      for (const { Key = "", Size = 0, ETag = "" } of Contents) {
        found.set(Key.slice(this.#prefix.length), {
          size: Size,
          holds: (content) => ETag.includes(digestOf(content, "md5").toString("hex")),
        });
      }
      marker = IsTruncated ? (NextMarker ?? Contents.at(-1)?.Key) : undefined;
    } while (marker !== undefined);
    return found;
  }

  read(key: string): Promise<Upload | undefined> {
    return this.#retrying("read", key, async () => {
      try {
        const { Body, ContentType, CacheControl } = await this.#client.send(
          new this.#sdk.GetObjectCommand(this.#place(key)),
        );
        const content = bufferContent(Buffer.from((await Body?.transformToByteArray()) ?? []));
        return {
          key,
          content,
          type: ContentType ?? contentTypeOf(key),
          cacheControl: CacheControl ?? CACHING.revalidate,
        };
      } catch (error) {
        if ((error as SdkError).name === "NoSuchKey") return undefined;
        throw error;
      }
    });
  }

  async put({ key, content, type, cacheControl }: Upload): Promise<void> {
    // With the MD5, the store refuses a body that was cut or damaged on the way.
    const headers = {
      ContentType: type,
      CacheControl: cacheControl,
      ContentLength: content.size,
      ContentMD5: digestOf(content, "md5").toString("base64"),
    };
    await this.#retrying("upload", key, () => {
      const Body =
        content.size > STREAM_OVER_BYTES
          ? Readable.from(content.stream(0, content.size), { objectMode: false })
          : content.bytes();
      return this.#client.send(new this.#sdk.PutObjectCommand({ ...this.#place(key), ...headers, Body }));
    });
  }

  async remove(key: string): Promise<void> {
    await this.#retrying("delete", key, () => this.#client.send(new this.#sdk.DeleteObjectCommand(this.#place(key))));
  }

  close(): void {
    this.#client.destroy();
  }

  #place(key: string): { Bucket: string; Key: string } {
    return { Bucket: this.#bucket, Key: this.#prefix + key };
  }

  async #retrying<T>(action: string, key: string, request: () => Promise<T>): Promise<T> {
    for (let attempt = 1; ; attempt++) {
      try {
        return await request();
      } catch (error) {
        if (isOurError(error)) throw error;
        const region = regionNamedBy(error as SdkError);
        if (attempt < ATTEMPTS && region !== undefined && region !== this.#region) {
          this.#client.destroy();
          this.#region = region;
          this.#client = this.#connect(region);
          continue;
        }
        if (attempt < ATTEMPTS && isPassing(error as SdkError)) {
          await pause(FIRST_WAIT_MS * 2 ** (attempt - 1) * (1 + Math.random()));
          continue;
        }
        const remedy = `${remedyFor(error as SdkError)}, and run it again: what is uploaded stays.`;
        const cause = messageOf(error) || codeOf(error) || (error as Error).name;
        throw new ZassetsError(
          "ERR_IO",
          `s3://${this.#bucket}/${this.#prefix}${key}: cannot ${action} (${cause}). ${remedy}`,
          { cause: error },
        );
      }
    }
  }
}

/** A busy store or a broken connection. A refusal, or missing credentials, would only come again. */
function isPassing(error: SdkError): boolean {
  const status = error.$metadata?.httpStatusCode;
  // The SDK has set its clock by the store's answer, so the next signature holds.
  if (error.$metadata?.clockSkewCorrected || /Timeout|BadDigest|TimeTooSkewed/.test(error.name)) return true;
  return status === undefined
    ? codeOf(error) !== undefined
    : status >= 500 || status === 408 || status === 429 || status < 300;
}

/** The region that the bucket is in, where the store refuses a request for being sent to, or signed for, another. */
function regionNamedBy(error: SdkError): string | undefined {
  if (![301, 307, 400].includes(error.$metadata?.httpStatusCode ?? 0)) return undefined;
  const region = error.$response?.headers?.["x-amz-bucket-region"] ?? error.Region;
  return region !== undefined && /^[\w-]+$/.test(region) ? region : undefined;
}

function remedyFor(error: SdkError): string {
  const region = regionNamedBy(error);
  if (region) return `The bucket is in the region ${region}. Give that region's --endpoint`;
  if (error.$metadata?.httpStatusCode === 301) return "The bucket is in another region. Set AWS_REGION or --endpoint";
  if (/TimeTooSkewed/.test(error.name)) return "Set this machine's clock";
  if (/Region is missing/.test(error.message)) return "Set AWS_REGION";
  return "Check the bucket, the endpoint and the credentials";
}
