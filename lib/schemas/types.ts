// Derived from schemas/ by `npm run generate`. Change the schemas, not this file.

export interface Schemas {
  findings: FindingsInput;
  issue: IssueRecord;
  plan: ExportedPlan;
  prose: Prose;
  queue: QueueRecord;
  replies: RepliesInput;
  settings: SettingsFile;
  solution: SolutionRecord;
  task: ExportedTask;
}

export type FindingsInput = {
  severity: 'P0' | 'P1' | 'P2';
  text: string;
  path?: string;
  line?: number;
}[];

export type IssueId = string;
export type IssueStatus =
  'registered' | 'planning' | 'planned' | 'queued' | 'executing' | 'completed' | 'failed' | 'paused';

export interface IssueRecord {
  id: IssueId;
  pid?: string;
  title: string;
  status: IssueStatus;
  priority: number;
  context?:
    | string
    | {
        [k: string]: unknown;
      };
  source?: string;
  source_url?: string;
  tags?: string[];
  expected_behavior?: string;
  actual_behavior?: string;
  affected_components?: string[];
  depends_on?: IssueId[];
  bound_solution_id?: string | null;
  feedback?: {
    [k: string]: unknown;
  }[];
  created_at?: string;
  updated_at?: string;
  planned_at?: string;
  queued_at?: string;
  completed_at?: string;
  [k: string]: unknown;
}

export interface ExportedPlan {
  title: string;
  summary: string;
  approach?: string;
  priority?: 'critical' | 'high' | 'medium' | 'low';
  task_ids: string[];
  task_count: number;
  _metadata: {
    source: string;
    issue_id: string;
    solution_id: string;
    [k: string]: unknown;
  };
  [k: string]: unknown;
}

export type RequirementStatus = 'Met' | 'Interpreted' | 'Partially Met' | 'Not Addressed';
export type Sentence = string;

export interface Prose {
  summary: string;
  requirements?: ProseRow[];
  decisions?: Sentence[];
  connections?: string;
  verify?: Sentence[];
  unrelated?: Sentence[];
}
export interface ProseRow {
  id?: string;
  criterion?: string;
  status: RequirementStatus;
  evidence?: string[];
  note?: string;
}

export type ItemIds = string[];

export interface QueueRecord {
  id: string;
  status: 'active' | 'paused' | 'completed' | 'failed' | 'archived';
  created_at?: string;
  issue_ids: string[];
  solutions: ItemRecord[];
  conflicts: ConflictRecord[];
  execution_groups: GroupRecord[];
  _metadata: {
    [k: string]: unknown;
  };
  [k: string]: unknown;
}
export interface ItemRecord {
  item_id: string;
  issue_id: string;
  solution_id: string;
  status: 'pending' | 'executing' | 'completed' | 'failed';
  execution_order: number;
  execution_group: string;
  depends_on: string[];
  needs: string[];
  semantic_priority: number;
  task_count: number;
  files_touched: string[];
  shared_files?: string[];
  queued_at?: string;
  [k: string]: unknown;
}
export interface ConflictRecord {
  type: 'file_conflict';
  file: string;
  solutions: ItemIds;
  resolution: 'sequential';
  resolution_order: ItemIds;
  rationale: string;
  resolved: boolean;
  [k: string]: unknown;
}
export interface GroupRecord {
  id: string;
  type: 'parallel' | 'sequential';
  solutions: ItemIds;
  solution_count: number;
  [k: string]: unknown;
}

export type RepliesInput = {
  thread: string;
  body: string;
  resolve?: boolean;
}[];

export type ShellLine = string;
export type Paths = string[];
export type Minutes = number;
export type Label = string;

export interface SettingsFile {
  prefixes?: {
    [k: string]: string;
  };
  naming?: {
    branch?: string;
    pr?: string;
    worktree?: string;
  };
  checks?: ShellLine[];
  setup?: (
    | string
    | {
        run: ShellLine;
        inputs?: Paths;
      }
  )[];
  proof?: 'enforce' | 'report' | 'off';
  tests?: Paths;
  shared?: Paths;
  adr_folders?: string[];
  history?: 'merge' | 'linear';
  notify?: string;
  copy?: string[];
  executors?: {
    [k: string]: string[];
  };
  executor_allow?: ShellLine[];
  review?: {
    reviewer?: 'agent' | 'bots' | 'codex' | 'gemini' | 'copilot';
    bots?: string[];
    max_reviews?: number;
    max_fixes?: number;
    ci?: boolean;
    grace_seconds?: number;
    poll_seconds?: number;
  };
  nudge?: {
    webhook_env?: string;
    minutes?: Minutes;
    max?: number;
  };
  labels?: {
    planning?: Label;
    in_progress?: Label;
    in_review?: Label;
    done?: Label;
    abandoned?: Label;
    types?: {
      [k: string]: Label;
    };
  };
  report?: {
    minimal_lines?: number;
  };
  trace?: boolean;
  limits?: {
    check_minutes?: Minutes;
    item_minutes?: Minutes;
    parallel_checks?: number;
    item_usd?: number;
    lease_minutes?: Minutes;
  };
}

export type TaskFile =
  | string
  | {
      path: string;
      action?: 'modify' | 'create' | 'delete';
      [k: string]: unknown;
    };
export type ShellLines = string[];

export interface SolutionRecord {
  id: string;
  description?: string;
  approach?: string;
  tasks: TaskRecord[];
  exploration_context?: {
    [k: string]: unknown;
  };
  analysis?: {
    [k: string]: unknown;
  };
  score?: number;
  is_bound?: boolean;
  created_at?: string;
  bound_at?: string;
  [k: string]: unknown;
}
export interface TaskRecord {
  id: string;
  title: string;
  description?: string;
  action?: string;
  files?: TaskFile[];
  modification_points?: (
    | string
    | {
        [k: string]: unknown;
      }
  )[];
  implementation?: unknown[];
  test?: {
    commands?: ShellLines;
    [k: string]: unknown;
  };
  regression?: ShellLines;
  convergence?: {
    criteria?: string[];
    [k: string]: unknown;
  };
  acceptance?:
    | unknown[]
    | {
        [k: string]: unknown;
      };
  depends_on?: string[];
  estimated_minutes?: number;
  [k: string]: unknown;
}

export interface ExportedTask {
  id: string;
  title: string;
  description: string;
  action?: string;
  priority?: 'critical' | 'high' | 'medium' | 'low';
  depends_on: string[];
  files?: {
    path: string;
    action?: 'modify' | 'create' | 'delete';
    [k: string]: unknown;
  }[];
  implementation?: unknown[];
  test?: {
    commands?: string[];
    [k: string]: unknown;
  };
  convergence: {
    criteria: string[];
    verification?: string;
    definition_of_done?: string;
    [k: string]: unknown;
  };
  [k: string]: unknown;
}
