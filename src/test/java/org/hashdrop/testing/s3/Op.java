package org.hashdrop.testing.s3;

/** The S3 operations that {@link StrictS3} tells apart. */
public enum Op {
  HEAD_BUCKET,
  LIST_OBJECTS,
  PUT_OBJECT,
  GET_OBJECT,
  HEAD_OBJECT,
  DELETE_OBJECT,
  DELETE_OBJECTS,
  COPY_OBJECT,
  CREATE_UPLOAD,
  UPLOAD_PART,
  UPLOAD_PART_COPY,
  COMPLETE_UPLOAD,
  ABORT_UPLOAD,
  LIST_PARTS,
  LIST_UPLOADS,
  /** Anything else. It is refused with 501. */
  OTHER;

  boolean carriesContent() {
    return this == PUT_OBJECT || this == UPLOAD_PART;
  }

  boolean assemblesContent() {
    return this == COPY_OBJECT || this == UPLOAD_PART_COPY || this == COMPLETE_UPLOAD;
  }
}
