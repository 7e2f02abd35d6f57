package org.hashdrop.http;

import org.hashdrop.testing.OverHttp2;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.extension.ExtendWith;

@ExtendWith(OverHttp2.class)
@Tag("rerun")
class FormUploadOverHttp2Test extends FormUploadTest {}
