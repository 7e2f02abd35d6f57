// The one bucket and the throwaway keys that every store here takes; .ci/ceph-s3 sets the same keys.
export const BUCKET = 'bench';
export const REGION = 'us-east-1';
export const ACCESS_KEY = 'test-access';
export const SECRET_KEY = 'test-secret';

export const s3ClientConfig = (endpoint) => ({
  endpoint,
  region: REGION,
  credentials: { accessKeyId: ACCESS_KEY, secretAccessKey: SECRET_KEY },
  forcePathStyle: true,
  // Ceph refuses the SDK's default trailing checksums. Without them the peers also do less work.
  requestChecksumCalculation: 'WHEN_REQUIRED',
  responseChecksumValidation: 'WHEN_REQUIRED',
});
